import type { Mention } from './mention.js';

/** The official image and its rebuilds, and those of distroless, Lambda and Red Hat, which may have the major in the name. */
const NODE_IMAGE = /^(?:node|(?:aws-lambda-|build-)?nodejs)(?:-?(\d+)(?:[-.].*)?)?$/;
const IMAGE_USE = /^(?:FROM\s+(?:--\S+\s+)*|COPY\s+--from=)(\S+)/i;
/** `$NAME`, `${NAME}` or `${NAME:-fallback}`. */
const VARIABLE = /\$(?:(\w+)|\{(\w+)(?::-([^{}$]*))?\})/g;
const MAX_IMAGE_LENGTH = 500;

/** The images that a Dockerfile uses, with each argument at its default. */
export function inDockerfile(lines: readonly string[]): Mention[] {
  const defaults = new Map<string, string>();
  const expand = (text: string): string =>
    text
      .replace(/["']/g, '')
      .replace(VARIABLE, (_, bare, braced, fallback = '') => defaults.get(bare ?? braced) || fallback)
      .slice(0, MAX_IMAGE_LENGTH);

  return lines.flatMap((line, index): Mention[] => {
    const [instruction = '', ...words] = line.trim().split(/\s+/);
    for (const word of instruction.toUpperCase() === 'ARG' ? words : []) {
      const [, name, value = ''] = /^(\w+)=(.*)/.exec(word) ?? [];
      if (name !== undefined) defaults.set(name, expand(value));
    }
    const image = IMAGE_USE.exec(line.trim())?.[1];
    return image === undefined ? [] : [[index, versionsOfImage(expand(image))]];
  });
}

/** The version in an image such as `node:20-alpine` or `gcr.io/distroless/nodejs20-debian12`. Empty for any other image. */
export function versionsOfImage(image: string): string[] {
  const [name = '', tag = 'latest'] = (image.split('@')[0]?.split('/').at(-1) ?? '').split(':');
  const match = NODE_IMAGE.exec(name);
  // Node's images have no `v` in their tags, but the `node` images of Kubernetes tools do.
  if (match === null || tag.startsWith('v')) return [];
  // Lambda's tags go on with a date, as in `20.2024.01.05`.
  const [version = ''] = tag.split(name === 'node' ? '-' : /[-.]/);
  return [match[1] ?? version].filter(Boolean);
}
