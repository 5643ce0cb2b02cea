export { EditResourceScreen as default } from '@/components/builder/edit-resource-screen';
