// Keeps the server at this port busy over 20 connections, until it closes them. It parses nothing, to stay the faster side.
const { connect } = require('node:net');

const REQUEST = 'GET /users/7?fields=name HTTP/1.1\r\nHost: localhost\r\n\r\n';

for (let index = 0; index < 20; index++) {
  const socket = connect(Number(process.argv[2]), '127.0.0.1');
  const send = () => socket.write(REQUEST);
  socket
    .on('connect', send)
    .on('data', send)
    .on('error', () => {});
}
