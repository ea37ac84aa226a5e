using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using SdeCluster.Coordinator.Api;
using SdeCluster.Formats.Reports;
using SdeCluster.Formats.Studies;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;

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
        data.MapGet("/load", (SweepService sweeps, CancellationToken gone) => sweeps.LoadOverTime(gone));
        data.MapGet("/timeline", (SweepService sweeps, CancellationToken gone) => sweeps.Timeline(gone));
        data.MapGet(
            "/sweeps/{id}/grid/{series:int}",
            (string id, int series, SweepService sweeps, CancellationToken gone) => sweeps.Grid(id, series, gone)
        );
        data.MapGet(
            "/sweeps/{id}/chains/{chain:int}",
            (string id, int chain, SweepService sweeps, CancellationToken gone) => sweeps.Chain(id, chain, gone)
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
            StudyText.Layout(StudyTable.Of(await sweeps.Replicates(id, gone)))
        );
        data.MapGet("/sweeps/{id}/report/{series:int}", ReportOf);
        data.MapGet("/sweeps/{id}/results.zip", ResultArchive.Send);
        var overviews = new LiveOverviews();
        data.MapGet(
            "/sweeps/{id}/overview",
            (string id, SweepService sweeps, HttpRequest request, CancellationToken gone) =>
                overviews.Of(sweeps, id, AdviceFor(id, request), gone)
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
    public static ResumeAdvice AdviceFor(string sweep, HttpRequest request)
    {
        var options = request.HttpContext.RequestServices.GetRequiredService<ApiOptions>();
        var server = options.PublicUrls is [var first, ..]
            ? first.AbsoluteUri.TrimEnd('/')
            : $"{request.Scheme}://{request.Host}";
        return options.AcceptsSweeps ? ResumeAdvice.ForServer(sweep, server) : ResumeAdvice.ForFolder;
    }

    private static object About(SweepService sweeps, bool acceptsSweeps) =>
        new
        {
            Protocol.Compatibility.Version,
            AcceptsSweeps = acceptsSweeps,
            Outage = sweeps.Outage?.Description,
        };

    private static async Task<SweepResult> ResultOf(string id, int series, SweepService sweeps, HttpRequest request)
    {
        var json = await sweeps.Result(id, series, request.HttpContext.RequestAborted);
        return AdviceFor(id, request).Reword(Json.Read<SweepResult>(json.Span));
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
        var status = await sweeps.Status(id, gone);
        if (status.Study is null)
        {
            var result = await ResultOf(id, series, sweeps, request);
            return Results.Text(
                Report.Of((await sweeps.InputOf(id, series)).Series, result, command: null).Html(),
                Html
            );
        }

        var submission = await sweeps.Input(id, gone);
        return Results.Text(
            Report
                .Of(
                    await new ResultFolder(sweeps, status, submission, null).ReadStudy(gone),
                    submission.Series,
                    command: null
                )
                .Html(),
            Html
        );
    }
}
