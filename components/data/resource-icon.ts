import {
  BookOpen,
  Briefcase,
  Building2,
  Calendar,
  ChartColumn,
  CircleCheck,
  Contact,
  CreditCard,
  FileText,
  Flag,
  Folder,
  Globe,
  Handshake,
  Heart,
  Images,
  Inbox,
  type LucideIcon,
  Mail,
  MapPin,
  MessageSquare,
  Music,
  Package,
  Phone,
  Receipt,
  Settings,
  ShoppingCart,
  Star,
  Table2,
  Tag,
  Ticket,
  Truck,
  Users,
  Wrench,
} from 'lucide-react';
import { own } from '@/lib/core/json/value';
import { traitsOf } from '@/lib/core/schema/built-in';
import type { Resource } from '@/lib/core/schema/model';

/** What `sidebar.icon` can name. Any other name gets the usual icon. */
export const resourceIcons: Record<string, LucideIcon> = {
  book: BookOpen,
  briefcase: Briefcase,
  building: Building2,
  calendar: Calendar,
  card: CreditCard,
  cart: ShoppingCart,
  chart: ChartColumn,
  check: CircleCheck,
  contact: Contact,
  document: FileText,
  flag: Flag,
  folder: Folder,
  globe: Globe,
  handshake: Handshake,
  heart: Heart,
  images: Images,
  inbox: Inbox,
  mail: Mail,
  message: MessageSquare,
  music: Music,
  package: Package,
  people: Users,
  phone: Phone,
  pin: MapPin,
  receipt: Receipt,
  settings: Settings,
  star: Star,
  tag: Tag,
  ticket: Ticket,
  truck: Truck,
  wrench: Wrench,
};

export function resourceIcon(resource: Resource): LucideIcon {
  const chosen = own(resourceIcons, resource.definition.sidebar?.icon ?? '');
  if (chosen) return chosen;
  const { holdsFiles, holdsAccounts } = traitsOf(resource);
  if (holdsFiles) return Images;
  return holdsAccounts ? Users : Table2;
}
