# One image for the server and the workers: `docker run IMAGE worker`, or `docker run IMAGE serve --host 0.0.0.0`.
FROM node:22-bookworm-slim AS build
WORKDIR /opt/brepfarm
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
# git is for native@GIT-REF, postgresql for a node with no DATABASE_URL, and tini reaps the processes of kernels that have been killed.
RUN apt-get update \
  && apt-get install -y --no-install-recommends ca-certificates git postgresql tini \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o node -g node /var/lib/brepfarm \
  && ln -s /opt/brepfarm/dist/apps/cli/main.js /usr/local/bin/brepfarm
WORKDIR /opt/brepfarm
COPY --from=build /opt/brepfarm/package.json ./
COPY --from=build /opt/brepfarm/node_modules node_modules
COPY --from=build /opt/brepfarm/prisma prisma
COPY --from=build /opt/brepfarm/adapters adapters
COPY --from=build /opt/brepfarm/dist dist
ENV NODE_ENV=production BREPFARM_HOME=/var/lib/brepfarm
USER node
WORKDIR /var/lib/brepfarm
ENTRYPOINT ["tini", "--", "brepfarm"]
CMD ["worker"]
