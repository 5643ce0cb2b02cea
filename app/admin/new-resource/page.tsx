export { NewResourceScreen as default } from '@/components/builder/new-resource-screen';
