export { UsersScreen as default } from '@/components/access/users-screen';
