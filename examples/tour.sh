#!/bin/sh
# Each command once. It writes into a new folder, and leaves the local Neo4j running and as it was.
set -eu
schema="$(cd "$(dirname "$0")" && pwd)/library.yaml"
cd "$(mktemp -d)"
set -x

# Models, into a pipe and into files.
graphgen models ws
graphgen --model er -n 100 -p 0.05 --seed 1 | head -n 3
graphgen --model sbm --sizes 300,200 --p-in 0.05 --p-out 0.002 --seed 1 \
  --label Person --type KNOWS --node-property 'name=name' -o people.graphml

# Measure a file, cut it down and draw it.
graphgen stats --from people.graphml
graphgen sample --from people.graphml --nodes 60 --seed 1 -o people.svg

# A schema: what a large one would take, then a small one as CSV files.
graphgen schemas
graphgen --schema "$schema" --scale-factor 1000 --dry-run
graphgen --schema "$schema" --seed 1 --format csv -o library/

# Into Neo4j. The second load finds nothing to do.
graphgen --schema "$schema" --seed 1 --dataset tour --uri local
graphgen --schema "$schema" --seed 1 --dataset tour --uri local
graphgen datasets --uri local
graphgen verify --dataset tour --uri local
graphgen clean --dataset tour --uri local

set +x
echo "The files are in $PWD. Stop the server with: graphgen db stop"
