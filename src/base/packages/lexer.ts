// A bundle of its own, loaded on need. The package is an ES module, which an older Node cannot require.
export { default as jsTokens } from 'js-tokens';
