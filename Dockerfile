FROM node:24-slim AS build
WORKDIR /source
COPY . .
RUN npm pack --pack-destination /tmp

FROM node:24-slim
RUN --mount=from=build,source=/tmp,target=/packed \
  npm install --global /packed/signet-*.tgz \
  && npm cache clean --force \
  && install --directory --owner node /data
USER node
WORKDIR /data
ENV DATA_DIR=/data LISTEN_HOST=0.0.0.0 NODE_ENV=production
VOLUME /data
EXPOSE 3000 3001
ENTRYPOINT ["signet"]
CMD ["serve"]
