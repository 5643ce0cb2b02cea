export { MatrixScreen as default } from '@/components/access/matrix-screen';
