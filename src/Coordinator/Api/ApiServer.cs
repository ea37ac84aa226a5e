using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.OpenApi;
using SdeCluster.Coordinator.Dashboard;
using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Coordinator.Services;
using SdeCluster.Inference.Results;

namespace SdeCluster.Coordinator.Api;

/// <summary>Where the API listens, and how it is protected.</summary>
public sealed record ApiOptions(IReadOnlyList<string> Urls)
{
    public const string DefaultUrl = "http://127.0.0.1:8750";

    public string? Token { get; init; }

    /// <summary>False in a process that ends with its own sweep.</summary>
    public bool AcceptsSweeps { get; init; } = true;

    /// <summary>The addresses at which browsers reach it through a reverse proxy.</summary>
    public IReadOnlyList<Uri> PublicUrls { get; init; } = [];

    /// <summary>For https addresses.</summary>
    public X509Certificate2? Certificate { get; init; }

    public bool LoopbackOnly => Urls.All(url => AccessGuard.IsLoopback(BindingAddress.Parse(url).Host));
}

/// <summary>Builds the web server. It reads no settings files or environment variables, so nothing can widen it unseen.</summary>
internal static class ApiServer
{
    public const int MostRequestBytes = 256 << 20;

    /// <param name="options">The addresses and the token.</param>
    /// <param name="sweeps">The present way to the coordinator, which changes when this process rejoins.</param>
    /// <param name="checkDatabase">Throws if the database does not answer.</param>
    /// <param name="events">Is told of failures that nobody foresaw.</param>
    public static WebApplication Build(
        ApiOptions options,
        Func<SweepService> sweeps,
        Func<Task> checkDatabase,
        ClusterLog events
    )
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new() { ApplicationName = "sde", ContentRootPath = AppContext.BaseDirectory }
        );
        builder
            .WebHost.UseKestrelCore()
            .UseKestrelHttpsConfiguration()
            .UseUrls([.. options.Urls])
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = MostRequestBytes;
                kestrel.ConfigureHttpsDefaults(https => https.ServerCertificate = options.Certificate);
            });
        builder
            .Services.AddRouting()
            .AddTransient(_ => sweeps())
            .AddSingleton(options)
            .AddSingleton<IHostLifetime, NoSignals>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(2))
            .Configure<RouteHandlerOptions>(handlers => handlers.ThrowOnBadRequest = true)
            .ConfigureHttpJsonOptions(json =>
                Json.Configure(json.SerializerOptions).UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow
            )
            .AddOpenApi(description =>
                description
                    .AddDocumentTransformer((document, _, _) => Describe(document))
                    .AddSchemaTransformer((schema, context, _) => Describe(schema, context.JsonPropertyInfo))
            );
        builder
            .Services.AddHealthChecks()
            .AddAsyncCheck(
                "coordinator",
                async cancellation =>
                {
                    await Task.WhenAll(sweeps().Queries.Load(cancellation), checkDatabase().WaitAsync(cancellation));
                    return HealthCheckResult.Healthy();
                },
                timeout: TimeSpan.FromSeconds(3)
            );

        var app = builder.Build();
        app.Use(new AccessGuard(options).Check).Use(new Problems(events).Catch).UseRouting();
        app.MapHealthChecks("/health/live", new() { Predicate = _ => false });
        app.MapHealthChecks("/health/ready");
        app.MapOpenApi();
        app.MapGet("/metrics", async (SweepService sweeps, CancellationToken gone) =>
                Results.Text(await ClusterMetrics.Scrape(sweeps, gone), ClusterMetrics.ContentType)
            )
            .ExcludeFromDescription();
        app.MapSweeps();
        app.MapDashboard(options.AcceptsSweeps);
        return app;
    }

    private static Task Describe(OpenApiDocument document)
    {
        document.Info = new() { Title = "SdeCluster", Version = "1" };
        document.AddComponent<IOpenApiSecurityScheme>(
            "token",
            new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" }
        );
        document.Security = [new() { [new("token", document)] = [] }];
        return Task.CompletedTask;
    }

    // The generator cannot see into a converter, and would give the field no type.
    private static Task Describe(OpenApiSchema schema, JsonPropertyInfo? property)
    {
        if (property?.CustomConverter is UnknownAsNull)
        {
            schema.Type = JsonSchemaType.Number | JsonSchemaType.Null;
        }

        if (property?.CustomConverter is MissingAsNull)
        {
            schema.Type = JsonSchemaType.Array;
            schema.Items = new OpenApiSchema { Type = JsonSchemaType.Number | JsonSchemaType.Null };
        }

        return Task.CompletedTask;
    }

    // The tool handles signals itself, so that chains checkpoint before the server stops.
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
