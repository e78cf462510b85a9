// Written by graphgen. Run it with: cypher-shell -f FILE
// Each run adds the whole graph. To undo a run that stopped part of the way, run these three statements:
//   MATCH (:GraphgenScript)-[r]->() CALL (r) { DELETE r } IN TRANSACTIONS
//   MATCH (n:GraphgenScript) CALL (n) { DETACH DELETE n } IN TRANSACTIONS
//   DROP CONSTRAINT `another graphgen script is unfinished: see the top of this script`
// If it stopped at the REMOVE near the end, the graph is whole: run the script from that line instead.
// Fail now if a constraint would refuse these nodes later. This leaves nothing behind.
MATCH (n:`Author`) WHERE 0 <= n.id < 4 AND n.id = toInteger(n.id) WITH n LIMIT 1 CREATE (twin:`Author` {id: n.id}) DELETE twin;
MATCH (n:`Person`) WHERE 0 <= n.id < 4 AND n.id = toInteger(n.id) WITH n LIMIT 1 CREATE (twin:`Person` {id: n.id}) DELETE twin;
MATCH (n:`Book`) WHERE 4 <= n.id < 10 AND n.id = toInteger(n.id) WITH n LIMIT 1 CREATE (twin:`Book` {id: n.id}) DELETE twin;
MATCH (n:`_GraphgenScript0_3ec2e1af4994`) WHERE n.`name` IS NOT NULL WITH n LIMIT 1 CREATE (twin:`_GraphgenScript0_3ec2e1af4994` {`name`: n.`name`}) DELETE twin;
CREATE CONSTRAINT `another graphgen script is unfinished: see the top of this script` FOR (n:GraphgenScript) REQUIRE n.id IS UNIQUE;
UNWIND split('0,Michael Ali,1918-02-09|1,Joe Baldwin,1945-04-06|2,Kristina Erickson,1955-06-24|3,Cynthia Mccarty,1952-12-26', '|') AS line WITH split(line, ',') AS row CREATE (:`Author`:`Person`:`_GraphgenScript0_3ec2e1af4994`:`GraphgenScript` {`id`: toInteger(row[0]), `name`: replace(replace(replace(replace(replace(replace(replace(nullIf(row[1], ''), '~b', '|'), '~c', ','), '~s', ';'), '~k', '\\'), '~q', '\''), '~e', ''), '~t', '~'), `born`: date(nullIf(row[2], ''))});
UNWIND split('4,,a,174.62486838921905;73.34866194985807,5;7|5,48.52,a,-174.11781387403607;18.81285016424954,5;5|6,16.68,b~c c,46.47264523431659;29.408619236201048,3;2|7,,a,170.8750513382256;-80.03348965197802,3;6|8,,a,-3.256045002490282;51.21025222353637,8;1|9,5.4,b~c c,26.628321837633848;69.10169770941138,7;6', '|') AS line WITH split(line, ',') AS row CREATE (:`Book`:`GraphgenScript` {`id`: toInteger(row[0]), `price`: toFloat(row[1]), `shelf`: replace(replace(replace(replace(replace(replace(replace(nullIf(row[2], ''), '~b', '|'), '~c', ','), '~s', ';'), '~k', '\\'), '~q', '\''), '~e', ''), '~t', '~'), `found`: point({longitude: toFloatList(split(nullIf(row[3], ''), ';'))[0], latitude: toFloatList(split(nullIf(row[3], ''), ';'))[1]}), `tags`: [item IN split(nullIf(row[4], ''), ';') WHERE item <> '~' | toInteger(item)]});
UNWIND split('2,4|3,5|0,6|2,7|3,8|3,9', '|') AS line WITH split(line, ',') AS row MATCH (a:GraphgenScript {id: toInteger(row[0])}) USING INDEX a:GraphgenScript(id) MATCH (b:GraphgenScript {id: toInteger(row[1])}) USING INDEX b:GraphgenScript(id) CREATE (a)-[:`WROTE`]->(b);
UNWIND split('0,5,1922-07-02|1,7,1968-05-15|1,8,1968-09-23|2,6,1962-02-28|2,8,1975-08-22|3,5,1955-05-22', '|') AS line WITH split(line, ',') AS row MATCH (a:GraphgenScript {id: toInteger(row[0])}) USING INDEX a:GraphgenScript(id) MATCH (b:GraphgenScript {id: toInteger(row[1])}) USING INDEX b:GraphgenScript(id) CREATE (a)-[:`READ` {`day`: date(nullIf(row[2], ''))}]->(b);
UNWIND split('2,2|3,1|0,1|3,0|1,3', '|') AS line WITH split(line, ',') AS row MATCH (a:GraphgenScript {id: toInteger(row[0])}) USING INDEX a:GraphgenScript(id) MATCH (b:GraphgenScript {id: toInteger(row[1])}) USING INDEX b:GraphgenScript(id) CREATE (a)-[:`KNOWS`]->(b);
UNWIND split('5,4|6,4|7,4|8,6|9,4', '|') AS line WITH split(line, ',') AS row MATCH (a:GraphgenScript {id: toInteger(row[0])}) USING INDEX a:GraphgenScript(id) MATCH (b:GraphgenScript {id: toInteger(row[1])}) USING INDEX b:GraphgenScript(id) CREATE (a)-[:`CITES`]->(b);
MATCH (n:GraphgenScript) CALL (n) { REMOVE n:GraphgenScript } IN TRANSACTIONS OF 10000 ROWS;
DROP CONSTRAINT `another graphgen script is unfinished: see the top of this script`;
CREATE INDEX IF NOT EXISTS FOR (n:`Author`) ON (n.id);
CREATE INDEX IF NOT EXISTS FOR (n:`Person`) ON (n.id);
CREATE INDEX IF NOT EXISTS FOR (n:`Book`) ON (n.id);
CREATE CONSTRAINT IF NOT EXISTS FOR (n:`_GraphgenScript0_3ec2e1af4994`) REQUIRE n.`name` IS UNIQUE;
