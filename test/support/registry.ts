// A real registry server, Verdaccio, on a port of this machine, and the package managers to use it with.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { installed, nodeBinary } from './installs';
import { CLEAN_ENV, NODE, Project } from './project';
import { onCurrentNode } from './upgrade';

export const MANAGERS = {
  'npm 10': ['npm@10.9.11', 'npm/bin/npm-cli.js'],
  'npm 12': ['npm@12.2.3', 'npm/bin/npm-cli.js'],
  'pnpm 10': ['pnpm@10.34.10', 'pnpm/bin/pnpm.cjs'],
  'pnpm 11': ['pnpm@11.29.1', 'pnpm/bin/pnpm.mjs'],
  'pnpm 12': ['pnpm@12.30.1', `@pnpm/exe.${process.platform}-${process.arch}/pnpm`],
  'Yarn 1': ['yarn@1.22.22', 'yarn/bin/yarn.js'],
  'Yarn 4': ['@yarnpkg/cli-dist@4.18.1', '@yarnpkg/cli-dist/bin/yarn.js'],
};

export const programOf = (manager) => manager.split(' ')[0].toLowerCase();

export class Registry {
  static async start() {
    const home = new Project({}, { bare: true, parent: installed('verdaccio@6.1.6') }).copy('updates');
    const server = spawn(NODE, ['registry.js'], {
      cwd: home.root,
      env: { ...CLEAN_ENV, TSWARN_DISABLE: '1' },
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    const [port] = await once(server, 'message');
    return new Registry(home, server, `http://127.0.0.1:${port}/`);
  }

  constructor(
    readonly home,
    readonly server,
    readonly url,
  ) {}

  stop() {
    this.server.kill();
  }

  /**
   * `releases` maps `name@version` to the code of its index.js, or to that and more of its manifest. Each is dated a month
   * back, unless its manifest says `isYoung`.
   */
  async publish(releases) {
    for (const [id, release] of Object.entries(releases)) {
      const [name, version] = id.split('@');
      const [code, more] = [release].flat();
      const manifest = { name, version, ...more };
      const archive = tarball({ 'package.json': JSON.stringify(manifest), 'index.js': code });
      const file = `${name}-${version}.tgz`;
      const dist = {
        tarball: `${this.url}${name}/-/${file}`,
        shasum: createHash('sha1').update(archive).digest('hex'),
      };
      const body = {
        name,
        'dist-tags': { latest: version },
        versions: { [version]: { ...manifest, dist } },
        _attachments: { [file]: { data: archive.toString('base64') } },
      };
      const response = await fetch(this.url + name, {
        method: 'PUT',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(body),
      });
      if (!response.ok) throw new Error(`${id} was refused: ${await response.text()}`);
      if (!more?.isYoung) this.#backdate(name, version);
    }
  }

  #backdate(name, version) {
    const file = `storage/${name}/package.json`;
    const stored = this.home.json(file);
    stored.time[version] = stored.time.modified = new Date(Date.now() - 30 * 86_400_000).toISOString();
    this.home.write({ [file]: stored });
  }

  /**
   * The variables under which a manager is on PATH, asks this registry alone, and keeps its files in `home`. One with a
   * version runs on Node 22, which the newest need. Plain `npm` is that of the machine, on Node 20.
   */
  environmentFor(manager, home = this.home) {
    const { url } = this;
    const [spec, script] = MANAGERS[manager] ?? [];
    const name = `bin/${manager}/${programOf(manager)}`;
    if (spec !== undefined) {
      const path = join(installed(spec), 'node_modules', script);
      const start = /\.[cm]?js$/.test(script) ? 'node ' : '';
      home.write({ [name]: ['#!/bin/sh', `exec ${start}"${path}" "$@"`], [`${name}.cmd`]: `@${start}"${path}" %*` });
      for (const file of [home.path(name), path]) chmodSync(file, 0o755);
    }
    home.write({ '.npmrc': `registry=${url}\naudit=false\n`, '.config/pnpm/config.yaml': 'updateNotifier: false\n' });
    const inherited = Object.keys(CLEAN_ENV).filter((each) => /^(p?npm_config|yarn|xdg)_|_proxy$/i.test(each));
    const node = spec === undefined ? [] : [dirname(nodeBinary(22))];
    return {
      ...Object.fromEntries(inherited.map((each) => [each, undefined])),
      ...onCurrentNode(),
      PATH: [home.path(`bin/${manager}`), ...node, onCurrentNode().PATH].join(delimiter),
      HOME: home.root,
      npm_config_registry: url,
      npm_config_audit: 'false',
      ...(manager === 'Yarn 1' && { YARN_REGISTRY: url }),
      ...(manager === 'Yarn 4' && {
        YARN_NPM_REGISTRY_SERVER: url,
        YARN_UNSAFE_HTTP_WHITELIST: '127.0.0.1',
        YARN_ENABLE_TELEMETRY: 'false',
      }),
    };
  }
}

export function tarball(files) {
  const blocks = Object.entries(files).flatMap(([name, text]) => {
    const content = Buffer.from(text);
    const header = Buffer.alloc(512);
    const fields = {
      0: `package/${name}`,
      100: '0000644',
      124: content.length.toString(8).padStart(11, '0'),
      136: '10000000000',
      148: '        0',
      257: 'ustar\x0000',
    };
    for (const [offset, value] of Object.entries(fields)) header.write(value, Number(offset));
    header.write(
      `${header
        .reduce((sum, byte) => sum + byte)
        .toString(8)
        .padStart(6, '0')}\0`,
      148,
    );
    return [header, content, Buffer.alloc(-content.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}
