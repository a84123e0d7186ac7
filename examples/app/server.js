// An app that has not kept up with its dependencies. Each of these lines gives a real warning.
const express = require('express');
const fastify = require('fastify');
const webpack = require('webpack');

express().del('/sessions', () => {});
fastify({ ignoreTrailingSlash: true });
const plugin = webpack.JavascriptModulesPlugin;
const header = new Buffer(16);

console.log(`started with ${plugin.name} and a header of ${header.length} bytes`);
