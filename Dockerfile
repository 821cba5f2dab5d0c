FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig Directory.Build.props Directory.Packages.props ./
COPY src src
COPY samples samples
RUN dotnet publish src/Api --configuration Release --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
RUN apt-get update \
  && apt-get install -y --no-install-recommends jq curl \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -m 700 -o "$APP_UID" -g "$APP_UID" /var/lib/issuant
COPY --from=build /app /app
ENV PATH=/app:$PATH \
  ASPNETCORE_HTTP_PORTS="" \
  ASPNETCORE_URLS=http://+:8080 \
  Issuant__BaseUrl=http://localhost:8080 \
  Issuant__DataDir=/var/lib/issuant
USER $APP_UID
WORKDIR /app
EXPOSE 8080
# The health routes live under the base URL's path, if it has one.
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
  CMD curl -fsS "http://localhost:8080$(echo "$Issuant__BaseUrl" | sed -E 's|^[^/]*//[^/]*||; s|/$||')/health/ready" || exit 1
ENTRYPOINT ["issuant"]
CMD ["serve"]
