/** Wraps a test or hook function. It uses a proxy, because runners read the function's length, type and source. */
export function around<Body extends (...args: never[]) => unknown>(
  body: Body,
  wrapper: (call: () => unknown, args: unknown[]) => unknown,
): Body {
  if (typeof body !== 'function') return body;
  return new Proxy(body, { apply: (target, self, args) => wrapper(() => Reflect.apply(target, self, args), args) });
}
