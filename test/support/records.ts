import { subscribe, unsubscribe } from 'node:diagnostics_channel';

export const messages = (record) => [...record].map((warning) => warning.message);

export const tick = () => new Promise((resolve) => setImmediate(resolve));

/** What the channel publishes while the function runs. */
export function eventsOf(fn) {
  const events = [];
  const subscriber = (event) => events.push(event);
  subscribe('tswarn:warning', subscriber);
  try {
    fn();
  } finally {
    unsubscribe('tswarn:warning', subscriber);
  }
  return events;
}

export function thrownBy(fn) {
  try {
    fn();
  } catch (error) {
    return error;
  }
  throw new Error('It did not throw.');
}
