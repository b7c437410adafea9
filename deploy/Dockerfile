# Build from the repository's root: docker build -f deploy/Dockerfile -t panelline .
FROM python:3.11.13-slim-bookworm AS build
WORKDIR /src
COPY pyproject.toml README.md ./
COPY agent agent
COPY line_model line_model
RUN python -m venv /opt/panelline && /opt/panelline/bin/pip install --no-cache-dir '.[sparkplug]'

FROM python:3.11.13-slim-bookworm
COPY --from=build /opt/panelline /opt/panelline
RUN useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin panelline \
    && install -d -o panelline -g panelline /var/lib/panelline /var/cache/panelline /var/backups/panelline
ENV PATH=/opt/panelline/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/panelline \
    PANELLINE_STATE_DIR=/var/lib/panelline \
    PANELLINE_HTTP=0.0.0.0:9464
USER 10001

# The compiled solver fits the builder's CPU. The user owns the cache, so that on another CPU it can add to it.
RUN python -c "import line_model; line_model.warm_up()"

VOLUME /var/lib/panelline
EXPOSE 9464
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 9464); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["panelline"]
CMD ["run"]
