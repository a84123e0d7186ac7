process.emitWarning('old() is deprecated', 'DeprecationWarning', 'OLD0');
