export { FileScreen as default } from '@/components/schema/file-screen';
