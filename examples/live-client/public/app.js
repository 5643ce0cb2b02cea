import { createClient } from 'snapline/client';
import { baseUrl } from '/config.js';

const client = createClient({ baseUrl, storage: localStorage });
const todos = client.records('todos');
const element = (id) => document.getElementById(id);

/** Each list item, by its record's id. */
const items = new Map();
let following = null;

function showProblem(error) {
  element('problem').textContent = error?.message ?? '';
}

/** Writes draw nothing themselves: their events do, as for a write from anywhere else. */
function on(target, type, act) {
  target.addEventListener(type, (event) => {
    event.preventDefault();
    showProblem(null);
    act(event).catch(showProblem);
  });
}

function addItem(id) {
  const item = element('todo').content.firstElementChild.cloneNode(true);
  on(item, 'change', ({ target }) => todos.update(id, { done: target.checked }));
  on(item.querySelector('button'), 'click', () => todos.delete(id));
  items.set(id, item);
  element('todos').append(item);
  return item;
}

function show({ id, title, done }) {
  const item = items.get(id) ?? addItem(id);
  item.querySelector('span').textContent = title;
  item.querySelector('input').checked = done;
}

function remove(id) {
  items.get(id)?.remove();
  items.delete(id);
}

async function list(signal) {
  const all = [];
  for await (const todo of todos.iterate({ sort: ['created_at'] }, { signal })) all.push(todo);
  [...items.keys()].forEach(remove);
  all.forEach(show);
}

/** Subscribes first and lists second, so that no write falls between the two. */
function follow(signal) {
  const { ready } = todos.subscribe(
    {},
    {
      signal,
      async onEvent(event) {
        await listed;
        if (event.new) show(event.new);
        else remove(event.id);
      },
      onReset: () => list(signal),
      onStatus(status) {
        element('status').textContent = status === 'live' ? 'Live' : 'Reconnecting…';
      },
      onError: showProblem,
    },
  );
  const listed = ready.then(() => list(signal));
  listed.catch((error) => signal.aborted || showProblem(error));
}

function showSession(session) {
  element('sign-in').hidden = Boolean(session);
  element('signed-in').hidden = !session;
  if (session && !following) {
    following = new AbortController();
    follow(following.signal);
  } else if (!session) {
    following?.abort();
    following = null;
    [...items.keys()].forEach(remove);
  }
}

on(element('sign-in'), 'submit', async ({ target: form, submitter }) => {
  await client.auth[submitter.value](Object.fromEntries(new FormData(form)));
  form.reset();
});
on(element('add'), 'submit', async ({ target: form }) => {
  await todos.create(Object.fromEntries(new FormData(form)));
  form.reset();
});
on(element('sign-out'), 'click', () => client.auth.logout());

client.auth.onChange(showSession);
showSession(await client.auth.session());
