import { ChevronsUpDown, LogOut, Monitor, Moon, Sun } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useUser } from '../session/session-gate';
import { signOutOfConsole } from '../session/sign-out';
import { Menu, MenuItem, MenuSeparator } from '../ui/menu';

const themes = [
  { name: 'system', label: 'System theme', icon: Monitor },
  { name: 'light', label: 'Light', icon: Sun },
  { name: 'dark', label: 'Dark', icon: Moon },
];

/** public/theme.js reads the choice on the next visit. */
function applyTheme(name: string): void {
  document.documentElement.dataset.theme = name;
  localStorage.setItem('snapline.theme', name);
}

function ThemeChoices(): ReactNode {
  const [current] = useState(() => document.documentElement.dataset.theme ?? 'system');
  return themes.map(({ name, label, icon }) => (
    <MenuItem key={name} icon={icon} checked={name === current} onSelect={() => applyTheme(name)}>
      {label}
    </MenuItem>
  ));
}

export function AccountMenu(): ReactNode {
  const { email } = useUser();
  const trigger = (
    <button className="flex h-8 w-full items-center gap-2 rounded-md px-1.5 hover:bg-fill">
      <span
        aria-hidden
        className="grid size-5.5 shrink-0 place-items-center rounded-full bg-accent-soft text-xs font-semibold text-accent-ink uppercase"
      >
        {[...email][0]}
      </span>
      <span className="truncate">{email}</span>
      <ChevronsUpDown className="ml-auto size-3.5 text-muted" />
    </button>
  );
  return (
    <Menu trigger={trigger}>
      <ThemeChoices />
      <MenuSeparator />
      <MenuItem icon={LogOut} onSelect={signOutOfConsole}>
        Sign out
      </MenuItem>
    </Menu>
  );
}
