// Jest 27 ignores `exports`, and finds a preset only here. Loading it tells the user which versions work.
module.exports = require('./dist/jest-preset.js');
