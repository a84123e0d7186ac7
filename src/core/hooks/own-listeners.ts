// Node warns of a leak above ten listeners. tswarn marks its own on `process`, so that they do not count towards that.

const OWN = Symbol.for('tswarn.listener');

export function ownListener<Listener extends object>(listener: Listener): Listener {
  return Object.assign(listener, { [OWN]: true });
}

/** Whether this is a leak warning that Node would not give without tswarn's listeners. Node may then warn again. */
export function isLeakOfOwnMaking(warning: Error): boolean {
  const field = (key: string): unknown => Object.getOwnPropertyDescriptor(warning, key)?.value;
  if (field('emitter') !== process || field('name') !== 'MaxListenersExceededWarning') return false;
  const listeners: (object[] & { warned?: boolean }) | undefined = Reflect.get(process, '_events')?.[
    field('type') as string
  ];
  if (!Array.isArray(listeners)) return false;
  const count = listeners.filter((listener) => !(OWN in listener)).length;
  if (count <= process.getMaxListeners()) {
    listeners.warned = false;
    return true;
  }
  Object.assign(warning, { count, message: warning.message.replace(String(listeners.length), String(count)) });
  return false;
}
