import { defineConfig } from 'prisma/config';

export default defineConfig({ datasource: { url: process.env.SHOP_DATABASE_URL } });
