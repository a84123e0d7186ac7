// publint, but for one finding: it takes the `?*` of the preload's export for part of a file name, and Node for a query.
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';

const { messages, pkg } = await publint({ strict: true, level: 'warning' });
const isQuery = ({ code, path }) => code === 'EXPORTS_GLOB_NO_MATCHED_FILES' && path.includes('./register?*');
const problems = messages.filter((message) => !isQuery(message));
for (const problem of problems) console.error(formatMessage(problem, pkg));
process.exitCode = problems.length > 0 ? 1 : 0;
