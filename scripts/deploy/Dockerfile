# From the top of a clone: docker build --file scripts/deploy/Dockerfile --tag stagedoor .
FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/stagedoor \
 && /opt/stagedoor/bin/pip install --no-cache-dir --constraint /source/scripts/constraints.txt /source
# The translations compile on first use, which the user below could not store.
RUN /opt/stagedoor/bin/python -c "from portal.core.i18n.catalogs import catalog_of; catalog_of('de'); catalog_of('nl')"

FROM python:3.11-slim-bookworm
RUN apt-get update \
 && apt-get install --yes --no-install-recommends fontconfig libharfbuzz-subset0 libpango-1.0-0 libpangoft2-1.0-0 \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --uid 10001 --create-home stagedoor \
 && install --directory --owner stagedoor --mode 700 /data
COPY --from=build /opt/stagedoor /opt/stagedoor
ENV PATH=/opt/stagedoor/bin:$PATH STAGEDOOR_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=120s \
  CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["stagedoor", "serve", "--host", "0.0.0.0"]
