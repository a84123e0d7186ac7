// A mocha suite of TESTS tests, which are empty unless WARN is set.
const body = process.env.WARN ? () => process.emitWarning('old() is deprecated') : () => {};

for (let index = 0; index < Number(process.env.TESTS); index++) it(`test ${index}`, body);
