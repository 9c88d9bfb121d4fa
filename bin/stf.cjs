#!/usr/bin/env node
require("./load.cjs").load().roles.cli(process.argv.slice(2));
