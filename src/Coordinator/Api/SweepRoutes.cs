using Google.Protobuf;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Coordinator.Services;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Serialization;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Api;

/// <summary>The HTTP face of <see cref="SweepService"/>.</summary>
internal static class SweepRoutes
{
    public const string Prefix = "/api/v1";
    public const string TotalHeader = "X-Total-Count";

    public static void MapSweeps(this IEndpointRouteBuilder app)
    {
        var api = app.MapGroup(Prefix).ProducesProblem(400).ProducesProblem(401).ProducesProblem(503);
        api.MapGet("/cluster", (SweepService sweeps, CancellationToken gone) => sweeps.Queries.Cluster(gone))
            .WithSummary("The nodes and recent events");
        api.MapGet("/events", Events).WithSummary("The cluster's events, latest first");
        api.MapGet("/sweeps", List)
            .WithSummary("The sweeps, latest first")
            .WithDescription($"Without a limit, all of them. The header {TotalHeader} says how many match.");
        api.MapPost("/sweeps", Submit)
            .Accepts<Submission>("application/json")
            .WithSummary("Submit a sweep")
            .WithDescription(
                $"Sending the same id and content again returns the same sweep. The body may have up to {ApiServer.MostRequestBytes >> 20} MiB."
            )
            .ProducesProblem(409)
            .ProducesProblem(413);

        var sweep = api.MapGroup("/sweeps/{id:length(1,64)}").ProducesProblem(404).ProducesProblem(409);
        sweep
            .MapGet("", (string id, SweepService sweeps, CancellationToken gone) => sweeps.Queries.Status(id, gone))
            .WithSummary("A sweep's state and progress");
        sweep
            .MapPatch("", (string id, string? priority, string? notify, SweepService sweeps, CancellationToken gone) =>
                sweeps.Commands.Handle(id, new SweepHandling(SweepHandling.ParsePriority(priority), notify), gone)
            )
            .WithSummary("Change the sweep's priority, or the address that is told of its end");
        sweep.MapDelete("", Delete).WithSummary("Stop the sweep, and delete all that is stored of it");
        sweep
            .MapGet("/running", (string id, SweepService sweeps, CancellationToken gone) =>
                sweeps.Queries.RunningChains(id, gone)
            )
            .WithSummary("The chains that are on nodes now");
        sweep
            .MapGet("/input", (string id, SweepService sweeps, CancellationToken gone) => sweeps.Store.Input(id, gone))
            .WithSummary("The sweep as it was submitted");
        sweep
            .MapGet("/replicates", (string id, SweepService sweeps, CancellationToken gone) =>
                sweeps.Store.Replicates(id, gone)
            )
            .WithSummary("A study's scores so far");
        sweep
            .MapGet("/shared", (string id, SweepService sweeps, CancellationToken gone) =>
                sweeps.Store.Shared(id, gone)
            )
            .WithSummary("The shared.json of a joint sweep");
        sweep
            .MapPost("/pause", (string id, SweepService sweeps, CancellationToken gone) =>
                sweeps.Commands.Pause(id, gone)
            )
            .WithSummary("Checkpoint and stop the chains");
        sweep
            .MapPost("/cancel", (string id, SweepService sweeps, CancellationToken gone) =>
                sweeps.Commands.Cancel(id, gone)
            )
            .WithSummary("End the sweep without a result");
        sweep
            .MapPost(
                "/resume",
                (string id, int? iterations, double? timeLimit, SweepService sweeps, CancellationToken gone) =>
                    sweeps.Commands.Resume(id, new Continuation(iterations, timeLimit), gone)
            )
            .WithSummary("Continue the sweep, retry its failed chains, and extend it if iterations is given")
            .WithDescription("After timeLimit seconds, if that is given, it ends with the best answer so far.");
        sweep
            .MapGet(
                "/results/{series:int}",
                async (string id, int series, SweepService sweeps, CancellationToken gone) =>
                    TypedResults.Bytes(await sweeps.Store.Result(id, series - 1, gone), "application/json")
            )
            .WithSummary("The result.json of a series, counted from 1")
            .Produces<SweepResult>();
        // Only the tool reads this, to draw a report.
        sweep
            .MapGet(
                "/results/{series:int}/preparation",
                async (string id, int series, SweepService sweeps, CancellationToken gone) =>
                    TypedResults.Bytes((await sweeps.Store.Preparation(id, series - 1, gone)).Pack().ToByteArray())
            )
            .ExcludeFromDescription();
        sweep
            .MapGet(
                "/results/{series:int}/draws/{chain:int}",
                async (string id, int series, int chain, SweepService sweeps, CancellationToken gone) =>
                    TypedResults.Text(await sweeps.Store.Draws(id, series - 1, chain - 1, gone), "text/csv")
            )
            .WithSummary("A chain of the optimal model, counted from 1, in CmdStan's CSV form");
    }

    /// <summary>A client that does not say who it is goes by its address.</summary>
    public static string? AddressOfClient(HttpRequest request) =>
        request.HttpContext.Connection.RemoteIpAddress is { } address
            ? $"{(address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address)}"
            : null;

    private static Task<List<RecentEvent>> Events(int? limit, SweepService sweeps, CancellationToken gone)
    {
        SettingsRules.Within("--limit", limit ?? 1, 1, ClusterLog.MostKept);
        return sweeps.Queries.Events(limit ?? ClusterLog.MostRecent, gone);
    }

    private static async Task<IReadOnlyList<SweepStatus>> List(
        string? search,
        string? sort,
        bool? reverse,
        int? offset,
        int? limit,
        SweepService sweeps,
        HttpResponse response,
        CancellationToken gone
    )
    {
        var listing = new SweepListing
        {
            Search = search,
            Sort = Names.ParseIfGiven<SweepOrder>("--sort", sort) ?? SweepOrder.Submitted,
            Reverse = reverse ?? false,
            Offset = offset ?? 0,
            Limit = limit,
        };
        var page = await sweeps.Queries.List(listing, gone);
        response.Headers[TotalHeader] = $"{page.Total}";
        return page.Sweeps;
    }

    private static async Task<SweepStatus> Submit(
        string? priority,
        string? notify,
        string? submitter,
        HttpRequest request,
        SweepService sweeps,
        ApiOptions options,
        CancellationToken gone
    )
    {
        SettingsRules.Require(
            options.AcceptsSweeps,
            "This process ends with its own run, so it takes no others. Submit them to `sde serve`."
        );
        var handling = new SweepHandling(
            SweepHandling.ParsePriority(priority),
            notify,
            submitter ?? AddressOfClient(request)
        );
        Submission submission;

        using (var body = new SubmissionBody(request))
        {
            submission = await body.Read(gone);
        }

        return await sweeps.Commands.Submit(submission, handling, gone);
    }

    private static async Task<NoContent> Delete(
        string id,
        SweepService sweeps,
        ApiOptions options,
        CancellationToken gone
    )
    {
        SettingsRules.Require(
            options.AcceptsSweeps,
            "This run lives in its own folder. Cancel it, and delete that folder."
        );
        await sweeps.Commands.Delete(id, gone);
        return TypedResults.NoContent();
    }
}
