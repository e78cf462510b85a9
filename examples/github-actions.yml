# Copy this to .github/workflows/, and set the repository variable GRAPHGEN_REPOSITORY to graphgen's URL.
name: Tests
on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-latest
    services:
      neo4j:
        image: neo4j:5.26.30-community
        ports: ["7687:7687"]
        env:
          NEO4J_AUTH: neo4j/only-for-this-job
          NEO4J_dbms_usage__report_enabled: "false"
    env:
      NEO4J_URI: bolt://localhost:7687
      NEO4J_PASSWORD: only-for-this-job
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - name: Install graphgen
        run: pip install "git+$REPOSITORY"
        env:
          REPOSITORY: ${{ vars.GRAPHGEN_REPOSITORY }}
      # The service needs no health check: --wait covers its start.
      - name: Seed the database
        run: graphgen --schema shop --scale-factor 0.1 --seed 1 --load --wait 120
      - name: Run your tests
        run: make test
