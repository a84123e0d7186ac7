// Prints the nanoseconds per request of a busy HTTP server that calls url.parse() and new Buffer() for each. With the
// argument `frames`, it also takes the one frame for each call without which no tool could name the line.
const { spawn } = require('node:child_process');
const { createServer } = require('node:http');
const url = require('node:url');

const BATCH = 4000;
const BATCHES = 10;

const traced = process.argv[2] === 'frames' ? require('./one-frame.js') : (call) => call;
const parse = traced((text) => url.parse(text, true));
const toBuffer = traced((text) => new Buffer(text));
const ends = [];
let count = 0;

const server = createServer((request, response) => {
  const { pathname, query } = parse(request.url);
  response.setHeader('content-type', 'application/json');
  response.end(toBuffer(JSON.stringify({ pathname, query })));
  if (++count % BATCH === 0 && ends.push(performance.now()) > BATCHES) finish();
});

// An empty environment keeps the client out of the run.
server.listen(0, '127.0.0.1', () => spawn(process.execPath, ['client.js', server.address().port], { env: {} }));

function finish() {
  console.log((Math.min(...ends.slice(1).map((end, index) => end - ends[index])) * 1e6) / BATCH);
  process.exit();
}
