using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using SdeCluster.Coordinator.Api;
using SdeCluster.Coordinator.Services;
using SdeCluster.Formats.Reports;
using SdeCluster.Formats.Studies;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Coordinator.Dashboard;

/// <summary>The dashboard's pages, and the routes that only they use. Unlike the API, these may change with any release.</summary>
internal static class DashboardRoutes
{
    private const string Html = "text/html; charset=utf-8";

    // plotly.js styles its plots inline, and compiles code for surfaces.
    private const string Policy =
        "default-src 'self'; script-src 'self' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; frame-ancestors 'none'";

    public static string PageNamed(string name) => WebAssets.Read(typeof(DashboardRoutes).Assembly, name);

    public static void MapDashboard(this IEndpointRouteBuilder app, bool acceptsSweeps)
    {
        var pages = app.MapGroup("").ExcludeFromDescription();
        pages.MapGet("/", (HttpResponse response) =>
        {
            response.Headers.ContentSecurityPolicy = Policy;
            return Results.Text(PageNamed("index.html"), Html);
        });
        pages.MapGet("/assets/{name}", (string name) =>
            Asset(name) is { } text
                ? Results.Text(
                    text,
                    name.EndsWith(".css", StringComparison.Ordinal) ? "text/css" : "text/javascript",
                    System.Text.Encoding.UTF8
                )
                : Results.NotFound()
        );

        var (data, figures) = (pages.MapGroup("/dashboard"), new LiveFigures());
        data.MapGet("/about", (SweepService sweeps) => About(sweeps, acceptsSweeps));
        data.MapGet("/load", (SweepService sweeps, CancellationToken gone) => sweeps.Queries.LoadOverTime(gone));
        data.MapGet("/timeline", (SweepService sweeps, CancellationToken gone) => sweeps.Queries.Timeline(gone));
        data.MapGet(
            "/sweeps/{id}/grid/{series:int}",
            (string id, int series, SweepService sweeps, CancellationToken gone) =>
                sweeps.Queries.Grid(id, series, gone)
        );
        data.MapGet(
            "/sweeps/{id}/chains/{chain:int}",
            (string id, int chain, SweepService sweeps, CancellationToken gone) => sweeps.Queries.Chain(id, chain, gone)
        );
        data.MapGet(
            "/sweeps/{id}/figures/{series:int}",
            (string id, int series, SweepService sweeps, CancellationToken gone) => figures.Of(sweeps, id, series, gone)
        );
        data.MapGet(
            "/sweeps/{id}/findings/{series:int}",
            async (string id, int series, SweepService sweeps, HttpRequest request) =>
            {
                var result = await ResultOf(id, series, sweeps, request);
                return new { Lines = Formats.Writing.Findings.Lines(result), result.Warnings };
            }
        );
        data.MapGet("/sweeps/{id}/tables", async (string id, SweepService sweeps, CancellationToken gone) =>
            StudyText.Layout(StudyTable.Of(await sweeps.Store.Replicates(id, gone)))
        );
        data.MapGet("/sweeps/{id}/report/{series:int}", ReportOf);
        data.MapGet("/sweeps/{id}/results.zip", ResultArchive.Send);
        var overviews = new LiveOverviews();
        data.MapGet(
            "/sweeps/{id}/overview",
            (string id, SweepService sweeps, HttpRequest request, CancellationToken gone) =>
                overviews.Of(sweeps, id, WordsFor(id, request), gone)
        );
        if (acceptsSweeps)
        {
            data.MapPost("/preview", ([AsParameters] Upload upload, HttpRequest request) => upload.Preview(request));
            data.MapPost(
                "/submit",
                ([AsParameters] Upload upload, HttpRequest request, SweepService sweeps, CancellationToken gone) =>
                    upload.Submit(request, sweeps, gone)
            );
        }
    }

    /// <summary>A cluster's sweep is resumed by its id, at the address that the browser used.</summary>
    public static ToolWords WordsFor(string sweep, HttpRequest request)
    {
        var options = request.HttpContext.RequestServices.GetRequiredService<ApiOptions>();
        var server = options.PublicUrls is [var first, ..]
            ? first.AbsoluteUri.TrimEnd('/')
            : $"{request.Scheme}://{request.Host}";
        return options.AcceptsSweeps ? ToolWords.OnServer(sweep, server) : ToolWords.Anywhere;
    }

    private static object About(SweepService sweeps, bool acceptsSweeps) =>
        new
        {
            Protocol.Compatibility.Version,
            AcceptsSweeps = acceptsSweeps,
            Outage = sweeps.Queries.Outage?.Description,
        };

    private static async Task<SweepResult> ResultOf(string id, int series, SweepService sweeps, HttpRequest request)
    {
        var json = await sweeps.Store.Result(id, series, request.HttpContext.RequestAborted);
        return Json.Read<SweepResult>(json.Span).In(WordsFor(id, request));
    }

    private static string? Asset(string name) =>
        name switch
        {
            "plotly.js" => WebAssets.Plotly,
            "figures.js" => WebAssets.Figures,
            "overview.js" => WebAssets.Overview,
            "style.css" => WebAssets.Style,
            _ => Path.GetExtension(name) is ".js" or ".css"
            && typeof(DashboardRoutes).Assembly.GetManifestResourceNames().Contains(name)
                ? PageNamed(name)
                : null,
        };

    private static async Task<IResult> ReportOf(
        string id,
        int series,
        SweepService sweeps,
        HttpRequest request,
        CancellationToken gone
    )
    {
        var status = await sweeps.Queries.Status(id, gone);
        if (status.Study is null)
        {
            var result = await ResultOf(id, series, sweeps, request);
            var input = await sweeps.Store.InputOf(id, series);
            var preparation = await sweeps.Store.Preparation(id, series, gone);
            return Results.Text(Report.Of(input.Series, preparation, result, command: null).Html(), Html);
        }

        var study = new ResultFolder(sweeps.Results, status, await sweeps.Store.Input(id, gone), command: null);
        return Results.Text((await study.ReportOf(await study.ReadStudy(gone), gone)).Html(), Html);
    }
}
