// Runs publint, and drops one false finding. In the exports for `tswarn/register?…`, publint reads the query as part of
// a file name, where Node reads it as a query.
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';

const { messages, pkg } = await publint({ strict: true, level: 'warning' });
const isQuery = ({ code, path }) =>
  code === 'EXPORTS_GLOB_NO_MATCHED_FILES' && path.some((key) => key.startsWith('./register?'));
const problems = messages.filter((message) => !isQuery(message));
for (const problem of problems) console.error(formatMessage(problem, pkg));
process.exitCode = problems.length > 0 ? 1 : 0;
