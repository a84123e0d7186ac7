// js-tokens is an ES module, which older Nodes cannot require, so it is bundled into a chunk that loads when needed.
export { default as jsTokens } from 'js-tokens';
