export { RolesScreen as default } from '@/components/access/roles-screen';
