/** A test or a hook with something around each call. A proxy, since runners read such a function's length, type and source. */
export function around<Body extends (...args: never[]) => unknown>(
  body: Body,
  wrapper: (call: () => unknown, args: unknown[]) => unknown,
): Body {
  if (typeof body !== 'function') return body;
  return new Proxy(body, { apply: (target, self, args) => wrapper(() => Reflect.apply(target, self, args), args) });
}
