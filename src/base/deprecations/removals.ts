// What Node has removed without a deprecation code. test/setups/removals.test.ts finds these by comparing versions.
import type { Deprecation } from './deprecation.js';
import { call, read } from './probe.js';

const BINDINGS = ['async_wrap', 'crypto', 'http_parser', 'signal_wrap', 'url', 'v8'];
const LOCALE_GETTERS = [
  'calendars',
  'collations',
  'hourCycles',
  'numberingSystems',
  'textInfo',
  'timeZones',
  'weekInfo',
];

export const REMOVALS: readonly Deprecation[] = [
  {
    code: 'REMOVED_AS_INDEXED_PAIRS',
    api: 'readable.asIndexedPairs()',
    since: { gone: 21 },
    replacement: 'map() with a counter',
    probes: [call('stream', 'Readable.prototype.asIndexedPairs')],
  },
  {
    code: 'REMOVED_BINDING',
    api: "process.binding('http_parser') and five other names",
    since: { throws: 24 },
    replacement: 'the public module',
    probes: [call('process', 'binding', (name) => BINDINGS.includes(name as string))],
  },
  {
    code: 'REMOVED_CIPHER_CLASS',
    api: 'crypto.Cipher and crypto.Decipher',
    since: { gone: 24 },
    replacement: 'Cipheriv and Decipheriv',
    probes: ['Cipher', 'Decipher'].map((path) => ({ type: 'import', module: 'crypto', path })),
  },
  {
    code: 'REMOVED_GET_CALL_SITE',
    api: 'util.getCallSite()',
    addedIn: 22,
    since: { gone: 24 },
    replacement: 'util.getCallSites()',
    probes: [call('util', 'getCallSite')],
  },
  {
    code: 'REMOVED_IMPORT_ASSERTION',
    api: 'import … assert { … }',
    since: { throws: 22 },
    replacement: 'import … with { … }',
    probes: [{ type: 'v8', text: "'assert' is deprecated in import statements" }],
  },
  {
    code: 'REMOVED_LOCALE_GETTERS',
    api: "Intl.Locale's weekInfo and its kin",
    since: { gone: 26 },
    replacement: 'getWeekInfo() and its kin, where they exist',
    probes: LOCALE_GETTERS.map((key) => read('global', `Intl.Locale.prototype.${key}`)),
  },
  flag('--experimental-network-imports', 22, 'drop the flag, and load such modules with a hook'),
  flag('--experimental-policy', 22),
  flag('--policy-integrity', 22),
  flag('--experimental-default-type', 23, 'drop the flag, and set "type" in package.json'),
  flag('--no-experimental-fetch', 23),
  flag('--no-experimental-global-customevent', 23),
  flag('--no-experimental-global-webcrypto', 23),
  flag('--trace-atomics-wait', 23),
  flag('--experimental-async-context-frame', 24),
  flag('--experimental-permission', 24, 'use --permission'),
  flag('--huge-max-old-generation-size', 24, 'use --max-old-space-size'),
  flag(
    '--experimental-transform-types',
    26,
    'drop the flag, and compile enums and namespaces with a loader such as tsx',
  ),
];

function flag(name: string, major: number, instead = 'drop the flag'): Deprecation {
  return {
    code: `REMOVED_FLAG${name.slice(1).replaceAll('-', '_').toUpperCase()}`,
    api: `the flag ${name}`,
    since: { gone: major },
    instead,
    probes: [{ type: 'flag', flag: name }],
  };
}
