// Serves one request of its own, and stops.
const url = require('node:url');
const express = require('express');
const jwt = require('jsonwebtoken');
const moment = require('moment');
const request = require('request');

const app = express();
app.get('/login', (req, res) => {
  const { query } = url.parse(req.url, true);
  const since = moment(query.since);
  res.json(200, { token: jwt.sign({ since }, 'secret') });
});

const server = app.listen(0, '127.0.0.1', () => {
  request(`http://127.0.0.1:${server.address().port}/login?since=Dec 1 2020`, () => server.close());
});
