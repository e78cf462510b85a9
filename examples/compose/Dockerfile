# Build it from the repository's root.
FROM python:3.13-slim
COPY pyproject.toml README.md /source/
COPY graphgen_cli /source/graphgen_cli
RUN pip install --no-cache-dir /source
WORKDIR /schemas
USER nobody
ENTRYPOINT ["graphgen"]
