import { redirect } from 'next/navigation';
import { paths } from '@/components/shell/paths';

export default function RootPage(): never {
  redirect(paths.home);
}
