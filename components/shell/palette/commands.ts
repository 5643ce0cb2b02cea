import {
  Eye,
  FileBraces,
  House,
  KeyRound,
  Languages,
  LayoutTemplate,
  LogOut,
  type LucideIcon,
  Network,
  Plus,
  Settings2,
  Shield,
  Undo2,
  Upload,
  UserPlus,
  UserRound,
  Users,
  Webhook,
} from 'lucide-react';
import { useRightsOn } from '../../data/abilities';
import { byLabel, resourceLabel } from '../../data/labels';
import { useSchema } from '../../data/schema';
import { useIsAdmin } from '../../data/session';
import { signOutOfConsole } from '../session/sign-out';
import { paths } from '../../data/paths';
import { resourceIcon } from '../../data/resource-icon';
import { applyTheme, themes } from '../../ui/theme';

export interface Command {
  label: string;
  icon: LucideIcon;
  /** Shown at the far end: what kind of thing this is. */
  kind: string;
  /** An address to go to, or something to do. */
  target: string | (() => void);
  /** It is one of many alike, so it is listed only once something is typed. */
  onRequest?: boolean;
}

type Line = [label: string, icon: LucideIcon, target: Command['target']];

const forAdmins: Line[] = [
  ['New resource', Plus, paths.newResource],
  ['Import a file', Upload, paths.import],
  ['Add a template', LayoutTemplate, paths.templates],
  ['Schema diagram', Network, paths.schema],
  ['Restore a removed field or resource', Undo2, paths.removed],
  ['Export or import definitions', FileBraces, paths.schemaFile],
  ['Permissions', Shield, paths.access],
  ['Manage users', Users, paths.users],
  ['Invite a user', UserPlus, `${paths.users}?invite`],
  ['Roles', Shield, paths.roles],
  ['View as a role or user', Eye, paths.viewAs],
  ['Languages', Languages, paths.languages],
  ['API keys', KeyRound, paths.keys],
  ['New API key', Plus, `${paths.keys}?new`],
  ['Webhooks', Webhook, paths.webhooks],
  ['New webhook', Plus, `${paths.webhooks}?new`],
];

const forEveryone: Line[] = [
  ['Home', House, paths.home],
  ['Your account, password and keys', UserRound, paths.account],
  ...themes.map(({ name, icon }): Line => [`Use the ${name} theme`, icon, () => applyTheme(name)]),
  ['Sign out', LogOut, signOutOfConsole],
];

const action = ([label, icon, target]: Line): Command => ({ label, icon, target, kind: 'Action' });

/** All that the signed-in user can jump to or do, records apart. */
export function useCommands(): Command[] {
  const resources = byLabel(useSchema().resources);
  const isAdmin = useIsAdmin();
  const rightsOn = useRightsOn();
  const onResources = resources.flatMap((resource) => {
    const label = resourceLabel(resource);
    const create: Line = [`New record in ${label}`, Plus, `${paths.records(resource.name)}?new=1`];
    const edit: Line = [`Edit the resource ${label}`, Settings2, paths.definition(resource.name)];
    return [...(rightsOn(resource).may('create') ? [create] : []), ...(isAdmin ? [edit] : [])];
  });
  return [
    ...resources.map((resource) => ({
      label: resourceLabel(resource),
      icon: resourceIcon(resource),
      kind: 'Resource',
      target: paths.resource(resource),
    })),
    ...[...(isAdmin ? forAdmins : []), ...forEveryone].map(action),
    ...onResources.map((line) => ({ ...action(line), onRequest: true })),
  ];
}

/** Those whose label holds every word, and first those that start with the text. */
export function matching(commands: Command[], typed: string): Command[] {
  const text = typed.trim().toLowerCase();
  if (text === '') return commands.filter(({ onRequest }) => !onRequest);
  const words = text.split(/\s+/);
  const rank = ({ label }: Command): number => (label.toLowerCase().startsWith(text) ? 0 : 1);
  return commands
    .filter(({ label }) => words.every((word) => label.toLowerCase().includes(word)))
    .sort((a, b) => rank(a) - rank(b));
}
