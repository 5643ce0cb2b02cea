export { LibraryScreen as default } from '@/components/media/library-screen';
