export { ViewAsScreen as default } from '@/components/access/view-as-screen';
