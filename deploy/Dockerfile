# From the repository's root: docker build -f deploy/Dockerfile -t sdecluster .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli -c Release -o /opt/sde

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /opt/sde /opt/sde
# A new volume takes the owner of the folder that it is mounted on.
RUN ln -s /opt/sde/sde /usr/local/bin/sde && install -d -o "$APP_UID" -g "$APP_UID" /certs /data
USER $APP_UID
WORKDIR /data
EXPOSE 8750 8751
ENTRYPOINT ["sde"]
CMD ["--help"]
