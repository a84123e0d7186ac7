// `npm run fixture -- owners Jest`: runs a folder of test/fixtures/runners in one runner, and shows what it printed.
import { projectFor, RUNNERS } from './runners';

const [name, runner = 'mocha'] = process.argv.slice(2);
if (name === undefined || !(runner in RUNNERS)) {
  console.error(`Give a folder of test/fixtures/runners, and one of: ${Object.keys(RUNNERS).join(', ')}.`);
  process.exit(2);
}
const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => key.startsWith('TSWARN_')));
projectFor(runner, name)
  .node(RUNNERS[runner].args, { env })
  .then(({ code, all }) => {
    console.log(all);
    process.exitCode = code;
  });
