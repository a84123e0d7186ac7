// jsonc-parser, as a chunk that loads when needed. Its own build uses dynamic `require`s that bundlers cannot follow.
export { type ParseError, parse, printParseErrorCode } from 'jsonc-parser';
