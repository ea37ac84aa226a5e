using System.Text.RegularExpressions;
using Akka.Actor;
using Microsoft.AspNetCore.Http;
using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Coordinator.Services;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;
using Refusal = SdeCluster.Protocol.Answer.Types.Refusal;

namespace SdeCluster.Coordinator.Api;

/// <summary>This process is not in a cluster at the moment. It is trying to join one.</summary>
internal sealed class NotJoinedException() : Exception("This coordinator is joining its cluster.");

/// <summary>A request that is refused with this status. The message is fit to show.</summary>
internal sealed class ProblemException(int status, string message) : Exception(message)
{
    public int Status => status;
}

/// <summary>Turns failures into RFC 9457 problems whose detail is fit to show a user. None passes on the framework's words.</summary>
internal sealed partial class Problems(ClusterLog events)
{
    /// <summary>The field that is true in a problem that lasts as long as the database is away.</summary>
    public const string OutageField = "databaseOutage";

    /// <summary>The detail with its settings named by identifiers, for a client that has words of its own.</summary>
    public const string PartsField = "parts";

    public static Task Write(HttpContext context, int status, string detail) =>
        TypedResults.Problem(detail, statusCode: status).ExecuteAsync(context);

    public async Task Catch(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
            if (!context.Response.HasStarted && DescribeBare(context) is { } detail)
            {
                await Write(context, context.Response.StatusCode, detail);
            }
        }
        catch (Exception error) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            var (status, detail) = Describe(error);
            if (status == 500 || error is OutOfMemoryException)
            {
                var request = context.Request;
                events.Note(EventKind.Error, $"{request.Method} {request.Path} failed: {error}");
            }

            var isOutage = error is DatabaseAwayException or StorageException;
            Dictionary<string, object?> fields = isOutage ? new() { [OutageField] = true } : [];
            fields[PartsField] = Message.Parts(detail);
            await TypedResults
                .Problem(ToolWords.Anywhere.Put(detail), statusCode: status, extensions: fields)
                .ExecuteAsync(context);
            if (error is ProblemException)
            {
                await DiscardRest(context);
            }
        }
    }

    // Some clients read no answer until they have sent all, and would take a closed connection for an outage.
    private static async Task DiscardRest(HttpContext context)
    {
        await context.Response.CompleteAsync();
        await context
            .Request.Body.CopyToAsync(Stream.Null, context.RequestAborted)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    // Routing answers these with a status alone.
    private static string? DescribeBare(HttpContext context) =>
        context.Response.StatusCode switch
        {
            404 => "There is no such route. /openapi/v1.json lists them.",
            405 => $"This route takes {context.Response.Headers.Allow}, and not {context.Request.Method}.",
            415 => SubmissionBody.WrongType,
            _ => null,
        };

    private static (int Status, string Detail) Describe(Exception error) =>
        error switch
        {
            InvalidInputException => (400, Message.Of(error)),
            ProblemException problem => (problem.Status, problem.Message),
            RefusedException { Refusal: Refusal.NotFound } => (404, error.Message),
            RefusedException { Refusal: Refusal.Conflict } => (409, error.Message),
            RefusedException => (400, error.Message),
            BadHttpRequestException bad => (bad.StatusCode, DescribeRequest(bad)),
            OutOfMemoryException => (
                413,
                "The server has too little memory for this request. Submit fewer or shorter series at once, or give it more."
            ),
            DatabaseAwayException => (503, error.Message),
            StorageException => (
                503,
                $"The database is not available: {error.Message.TrimEnd('.')}. Try again when it is."
            ),
            AskTimeoutException or NotJoinedException or OperationCanceledException => (
                503,
                "The coordinator is starting, moving, or waiting for its database. Try again shortly."
            ),
            _ => (500, $"The server failed, and `sde events` has the details: {error.Message}"),
        };

    private static string DescribeRequest(BadHttpRequestException bad)
    {
        if (Parameter().Match(bad.Message) is { Success: true } parameter)
        {
            var name = parameter.Groups["name"].Value;
            var kind = parameter.Groups["type"].Value switch
            {
                var type when type.Contains("int", StringComparison.OrdinalIgnoreCase) => "a whole number",
                var type when type.Contains("double", StringComparison.OrdinalIgnoreCase) => "a number",
                var type when type.Contains("bool", StringComparison.OrdinalIgnoreCase) => "true or false",
                _ => "given",
            };
            return $"{char.ToLowerInvariant(name[0])}{name[1..]} must be {kind}.";
        }

        return bad.StatusCode switch
        {
            413 =>
                $"The request is larger than the limit of {ApiServer.MostRequestBytes >> 20} MiB. Submit fewer or shorter series at once.",
            408 => "The body came too slowly, or stopped coming. Send it again.",
            _ => "The request is not well-formed HTTP, or its body ends early. Send it again.",
        };
    }

    // The framework names a parameter only within its message, as in: parameter "Nullable<int> iterations".
    [GeneratedRegex("parameter \"(?<type>[^ \"]+) (?<name>[^ \"]+)\"")]
    private static partial Regex Parameter();
}
