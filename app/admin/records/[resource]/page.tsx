export { GridScreen as default } from '@/components/grid/grid-screen';
