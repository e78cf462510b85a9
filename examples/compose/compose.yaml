# Neo4j, seeded from ../library.yaml. A service of yours can wait for the data with
# `depends_on: {seed: {condition: service_completed_successfully}}`.
#   NEO4J_PASSWORD=choose-a-password docker compose up
services:
  neo4j:
    image: neo4j:5.26.30-community
    ports:
      - "127.0.0.1:7687:7687"
      - "127.0.0.1:7474:7474"
    environment:
      NEO4J_AUTH: "neo4j/${NEO4J_PASSWORD:?set NEO4J_PASSWORD to 8 or more characters}"
      NEO4J_dbms_usage__report_enabled: "false"
    volumes:
      - data:/data

  # On later starts it finds the dataset there, and changes nothing.
  seed:
    build:
      context: ../..
      dockerfile: examples/compose/Dockerfile
    command: ["--schema", "library.yaml", "--seed", "1", "--load", "--wait", "120"]
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: "${NEO4J_PASSWORD}"
    volumes:
      - ../library.yaml:/schemas/library.yaml:ro
    depends_on: [neo4j]

volumes:
  data:
