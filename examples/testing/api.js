const { DeprecationWarning, warn } = require('tswarn');

exports.apiV1 = () => {
  warn('api v1, should use functions from v2');
  return 1;
};

exports.connect = async () => {
  warn('connect() is going away, use open()', DeprecationWarning, { code: 'API001', stacklevel: 2 });
};
