import { PrismaPg } from '@prisma/adapter-pg';
import { defineConfig, prismaAdapter } from 'snapline';
import { PrismaClient } from './generated/client';

const connectionString = process.env.SHOP_DATABASE_URL;
if (!connectionString) throw new Error("Set SHOP_DATABASE_URL to the shop's PostgreSQL database.");

export default defineConfig({
  adapters: {
    shop: prismaAdapter({
      prismaClient: new PrismaClient({ adapter: new PrismaPg({ connectionString }) }),
      routeNames: { User: 'customers' },
      resources: {
        products: { access: { read: 'public' } },
        categories: { access: { read: 'public' } },
        customers: { displayField: 'email', fields: { passwordHash: false } },
      },
    }),
  },
});
