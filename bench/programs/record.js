const { catchWarnings, warn } = require('tswarn');

catchWarnings(() => warn('old'));
