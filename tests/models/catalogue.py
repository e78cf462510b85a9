from graphgen_cli.models.registry import all_models, families

FAMILIES, MODELS = families(), all_models()
