// The parsers that a warning cannot reach, each as a function of one text. As a program, this feeds inputs.json to the
// one that argv names. It logs an input first, to name the one that hangs or throws.
import { readFileSync, writeFileSync, writeSync } from 'node:fs';
import { resolve } from 'node:path';
import { PLAIN } from '../../src/base/text/colour';
import { isUsageError } from '../../src/base/text/usage-error';
import { likelyMistakeNotice } from '../../src/core/rules/likely-mistakes';
import { matches } from '../../src/core/rules/match';
import { parseRule } from '../../src/core/rules/parse';
import { splitRules } from '../../src/core/rules/split';
import { kindOf } from '../../src/core/warning/kind';
import { readBaselineToReplace } from '../../src/run/gates/baseline-file';
import { formatLikeNeighbours } from '../../src/run/gates/json-style';
import { hasTextOf } from '../../src/run/gates/older-baselines';
import { matchesWildcards } from '../../src/run/gates/wildcards';
import { LineReader } from '../../src/run/output/capture';
import { PrintedWarnings } from '../../src/run/output/printed-warning';
import { annotation } from '../../src/run/report/formats/github';
import { headline } from '../../src/run/report/formats/headline';
import { escapeText } from '../../src/run/report/formats/markdown';
import { shortTexts } from '../../src/run/report/formats/short-texts';
import { groupLines } from '../../src/run/report/formats/text';
import { ErrorReader } from '../../src/upgrade/error-reader';
import { Transcript } from '../../src/upgrade/transcript';

const PIPE_BYTES = 2 ** 16;
const entryOf = (message) => ({ name: 'Warning', message, outcome: 'shown', count: 1, owners: [] });

export const PARSERS = {
  output(text) {
    const [warnings, errors, transcript] = [new PrintedWarnings(() => {}), new ErrorReader(), new Transcript()];
    const lines = new LineReader((line) => {
      warnings.read(line, false);
      errors.read('stderr', line);
      transcript.read(line);
    });
    const bytes = Buffer.from(text);
    for (let at = 0; at < bytes.length; at += PIPE_BYTES) lines.push(bytes.subarray(at, at + PIPE_BYTES));
    lines.end();
    errors.end();
  },

  rule(text) {
    // A longer rule is refused before it is parsed.
    const field = text.length > 9000 ? text.slice(0, 4500) + text.slice(-4500) : text;
    for (const rule of [...splitRules(field), `ignore:${field}`, `ignore::${field}`, `ignore:::${field}`]) {
      unlessRefused(() => likelyMistakeNotice(parseRule(rule, 'a test', 'regex')));
    }
    matches(parseRule('ignore:/.*a.*b/', 'a test', 'regex'), { kind: kindOf('Warning', undefined), message: text });
  },

  baseline(text) {
    writeFileSync('baseline.json', `<<<<<<< ours\n${text}`);
    unlessRefused(() => readBaselineToReplace(resolve('baseline.json')));
    formatLikeNeighbours({ accepted: [{ message: text, fingerprints: [text] }] }, resolve('baseline.json'));
    for (const [stored, message] of [
      [text, 'old'],
      ['<*><n> <path>!', text],
    ]) {
      hasTextOf({ message: stored }, entryOf(message), {});
      matchesWildcards({ name: 'Warning', message: stored }, { name: 'Warning', message });
    }
  },

  // A stored report can hold a message of any length.
  formats(text) {
    const entry = entryOf(text);
    headline(entry);
    shortTexts([entry, entryOf(`${text}!`)])(text);
    groupLines(entry, undefined, 0, { paint: PLAIN, width: 80 });
    escapeText(text);
    annotation('error', 'title', [text], undefined, '.');
  },
};

function unlessRefused(action) {
  try {
    action();
  } catch (error) {
    if (!isUsageError(error)) throw error;
  }
}

if (require.main === module) {
  for (const input of JSON.parse(readFileSync('inputs.json', 'utf8'))) {
    const { start, repeat, count, end } = input;
    writeSync(1, `${JSON.stringify(input)}\n`);
    PARSERS[process.argv[2]](start + repeat.repeat(count) + end);
  }
  writeSync(1, 'finished\n');
}
