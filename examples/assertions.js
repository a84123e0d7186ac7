const express = require('express');
const { catchWarnings, deprecatedCall } = require('tswarn');

const [overflow] = catchWarnings(() => clearTimeout(setTimeout(() => {}, 2 ** 31)));
console.log(`${overflow.name} on line ${overflow.lineno}`);

const [deprecation] = deprecatedCall({ match: 'app.del' }, () => express().del('/', () => {}));
console.log(`${deprecation.package} objects to line ${deprecation.blame.lineno}`);
