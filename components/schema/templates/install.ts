import type { Client } from '@/lib/client';
import type { Template } from './template';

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
export async function installTemplate(client: Client, template: Template): Promise<void> {
  const resources = template.resources();
  const made: string[] = [];
  try {
    for (const { definition } of resources) {
      await client.resources.create(definition);
      made.unshift(definition.name);
    }
    // A tenant takes no records until the resource of its members exists.
    for (const { definition, records } of resources) {
      await client.records(definition.name).createMany(records);
    }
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
    throw error;
  }
}
