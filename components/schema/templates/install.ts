import type { Client } from '@/lib/client';
import type { Locale } from '@/lib/core/schema/definition';
import { idOf, type Row } from '@/lib/core/schema/model';
import type { Template, TemplateResource } from './template';

/** Leaves out the translations, such as `title__ar`, for which the project has no place. */
function inLanguages(record: Row, [, ...translated]: Locale[]): Row {
  const hasPlace = (name: string): boolean =>
    !name.includes('__') || translated.some(({ code }) => name.endsWith(`__${code}`));
  return Object.fromEntries(Object.entries(record).filter(([name]) => hasPlace(name)));
}

async function addSamples(
  client: Client,
  resource: TemplateResource,
  locales: Locale[],
): Promise<void> {
  const { definition, records, drafts = [] } = resource;
  await client
    .records(definition.name)
    .createMany(records.map((each) => inLanguages(each, locales)));
  const working = client.drafts(definition.name);
  for (const draft of drafts) {
    const { id, ...values } = inLanguages(draft, locales);
    await (id === undefined ? working.create(values) : working.update(idOf(draft), values));
  }
}

/** They are for everyone, since each viewer gets only what they may read. */
async function shareViews(client: Client, { views = [], dashboard }: Template): Promise<void> {
  const roles = ['public'];
  for (const view of views) await client.sharedViews.create({ ...view, roles, sidebar: true });
  if (!dashboard) return;
  const taken = (await client.dashboards.list()).map(({ name }) => name.toLowerCase());
  let { name } = dashboard;
  for (let copy = 2; taken.includes(name.toLowerCase()); copy++) name = `${dashboard.name} ${copy}`;
  await client.dashboards.create({ ...dashboard, name, roles });
}

/**
 * Creates each resource rather than applying a schema file, which would change one of the same
 * name. After a failure it deletes what it has made, so that the template can be tried again.
 */
export async function installTemplate(
  client: Client,
  template: Template,
  origin: string,
): Promise<void> {
  const resources = template.resources(origin);
  const own = await client.schema.locales.list();
  const added = own.length === 0 ? template.locales : undefined;
  const made: string[] = [];
  try {
    if (added) await client.schema.locales.set(added);
    for (const { definition } of resources) {
      await client.resources.create(definition);
      made.unshift(definition.name);
    }
    // A tenant takes no records until the resource of its members exists.
    for (const resource of resources) await addSamples(client, resource, added ?? own);
    await shareViews(client, template);
  } catch (error) {
    // A tenant holds on to the resource of its members for as long as it is one.
    const stored = await client.resources.list();
    for (const name of made) {
      const found = stored.find((each) => each.name === name);
      if (found?.tenant)
        await client.resources.update(name, { ...found, tenant: undefined, access: undefined });
    }
    for (const name of made) await client.resources.delete(name, { confirm: true });
    if (added) await client.schema.locales.set([], { confirm: true });
    throw error;
  }
}
