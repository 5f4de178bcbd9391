FROM python:3.11-slim-bookworm AS build
RUN pip install --no-cache-dir uv
WORKDIR /source
COPY . .
# As constraints, the lock file pins what Thermweb needs to run, and brings in none of the tools for developing it.
RUN uv venv /opt/thermweb \
    && uv pip install --python /opt/thermweb --no-cache --compile-bytecode --constraints requirements.lock .

FROM python:3.11-slim-bookworm
RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home thermweb \
    && install -d -o thermweb -g thermweb -m 700 /data
COPY --from=build /opt/thermweb /opt/thermweb
ENV PATH=/opt/thermweb/bin:$PATH THERMWEB_DATA=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=10s --start-period=120s \
    CMD ["python", "-c", "import http.client as h, sys; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/healthz'); sys.exit(c.getresponse().status != 200)"]
ENTRYPOINT ["thermweb"]
CMD ["serve", "--host", "0.0.0.0"]
