export { RemovedScreen as default } from '@/components/schema/removed-screen';
