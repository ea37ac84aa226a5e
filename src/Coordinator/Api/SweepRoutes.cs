using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;

namespace SdeCluster.Coordinator.Api;

/// <summary>The HTTP face of <see cref="ISweeps"/>.</summary>
internal static class SweepRoutes
{
    public const string Prefix = "/api/v1";

    public static void MapSweeps(this IEndpointRouteBuilder app, bool acceptsSweeps)
    {
        var api = app.MapGroup(Prefix).ProducesProblem(400).ProducesProblem(401).ProducesProblem(503);
        api.MapGet("/cluster", (ISweeps sweeps, CancellationToken gone) => sweeps.Cluster(gone))
            .WithSummary("The nodes and recent events");
        api.MapGet("/sweeps", (ISweeps sweeps, CancellationToken gone) => sweeps.List(gone))
            .WithSummary("The sweeps, latest first");
        api.MapPost(
                "/sweeps",
                async (Submission submission, HttpRequest request, SweepService sweeps, CancellationToken gone) =>
                {
                    if (!acceptsSweeps)
                    {
                        throw new Inference.InvalidInputException(
                            "This process ends with its own run, so it takes no others. Submit them to `sde serve`."
                        );
                    }

                    return await RepeatedPost.IsOfEarlierSweep(request, submission.Id, sweeps, gone)
                        ? await sweeps.Status(submission.Id, gone)
                        : await sweeps.Submit(submission, gone);
                }
            )
            .WithMetadata(new RepeatedPost.ReadsBodyTwice())
            .WithSummary("Submit a sweep")
            .WithDescription(
                $"Sending the same id and content again returns the same sweep. The body may have up to {ApiServer.MostRequestBytes >> 20} MiB."
            )
            .ProducesProblem(409)
            .ProducesProblem(413);

        var sweep = api.MapGroup("/sweeps/{id:length(1,64)}").ProducesProblem(404).ProducesProblem(409);
        sweep
            .MapGet("", (string id, ISweeps sweeps, CancellationToken gone) => sweeps.Status(id, gone))
            .WithSummary("A sweep's state and progress");
        sweep
            .MapGet("/running", (string id, ISweeps sweeps, CancellationToken gone) => sweeps.RunningChains(id, gone))
            .WithSummary("The chains that are on nodes now");
        sweep
            .MapGet("/input", (string id, ISweeps sweeps, CancellationToken gone) => sweeps.Input(id, gone))
            .WithSummary("The sweep as it was submitted");
        sweep
            .MapGet("/replicates", (string id, ISweeps sweeps, CancellationToken gone) => sweeps.Replicates(id, gone))
            .WithSummary("A study's scores so far");
        sweep
            .MapGet("/shared", (string id, ISweeps sweeps, CancellationToken gone) => sweeps.Shared(id, gone))
            .WithSummary("The shared.json of a joint sweep");
        sweep
            .MapPost("/pause", (string id, ISweeps sweeps, CancellationToken gone) => sweeps.Pause(id, gone))
            .WithSummary("Checkpoint and stop the chains");
        sweep
            .MapPost("/cancel", (string id, ISweeps sweeps, CancellationToken gone) => sweeps.Cancel(id, gone))
            .WithSummary("End the sweep without a result");
        sweep
            .MapPost(
                "/resume",
                (string id, int? iterations, double? timeLimit, ISweeps sweeps, CancellationToken gone) =>
                    sweeps.Resume(id, new Continuation(iterations, timeLimit), gone)
            )
            .WithSummary("Continue the sweep, retry its failed chains, and extend it if iterations is given")
            .WithDescription("After timeLimit seconds, if that is given, it ends with the best answer so far.");
        sweep
            .MapGet("/results/{series:int}", async (string id, int series, ISweeps sweeps, CancellationToken gone) =>
                TypedResults.Bytes(await sweeps.Result(id, series - 1, gone), "application/json")
            )
            .WithSummary("The result.json of a series, counted from 1")
            .Produces<SweepResult>();
        sweep
            .MapGet(
                "/results/{series:int}/draws/{chain:int}",
                async (string id, int series, int chain, ISweeps sweeps, CancellationToken gone) =>
                    TypedResults.Text(await sweeps.Draws(id, series - 1, chain - 1, gone), "text/csv")
            )
            .WithSummary("A chain of the optimal model, counted from 1, in CmdStan's CSV form");
    }
}
