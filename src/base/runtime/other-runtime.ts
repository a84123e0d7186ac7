/** The runtime that stands in for Node, if one does. */
export const OTHER_RUNTIME: 'Bun' | 'Deno' | undefined = process.versions.bun
  ? 'Bun'
  : process.versions.deno
    ? 'Deno'
    : undefined;

export const NODE_MAJOR: number = Number.parseInt(process.versions.node, 10);
