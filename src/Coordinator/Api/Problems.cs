using System.Text.Json;
using Akka.Actor;
using Microsoft.AspNetCore.Http;
using SdeCluster.Inference;
using SdeCluster.Storage;
using Refusal = SdeCluster.Protocol.Answer.Types.Refusal;

namespace SdeCluster.Coordinator.Api;

/// <summary>This process is not in a cluster at the moment. It is trying to join one.</summary>
internal sealed class NotJoinedException() : Exception("This coordinator is joining its cluster.");

/// <summary>Turns failures into RFC 9457 problems whose detail is fit to show a user.</summary>
internal static class Problems
{
    public static async Task Catch(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (Exception error) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            var (status, detail) = Describe(error);
            await Write(context, status, detail);
        }
    }

    public static Task Write(HttpContext context, int status, string detail) =>
        TypedResults.Problem(detail, statusCode: status).ExecuteAsync(context);

    private static (int Status, string Detail) Describe(Exception error) =>
        error switch
        {
            InvalidInputException => (400, error.Message),
            RefusedException refused => (
                refused.Refusal switch
                {
                    Refusal.NotFound => 404,
                    Refusal.Conflict => 409,
                    _ => 400,
                },
                error.Message
            ),
            BadHttpRequestException { StatusCode: 413 } => (
                413,
                $"The request is larger than the limit of {ApiServer.MostRequestBytes >> 20} MiB. Submit fewer or shorter series at once."
            ),
            BadHttpRequestException { InnerException: JsonException json }
                when json.Message.StartsWith("The JSON value could not be converted", StringComparison.Ordinal) => (
                400,
                $"The body cannot be read at {json.Path}: the value there is not one that the field takes. /openapi/v1.json lists each field's type and choices."
            ),
            BadHttpRequestException bad
                when bad.Message.StartsWith("Failed to bind parameter", StringComparison.Ordinal) => (
                400,
                $"{bad.Message.Split('"')[1].Split(' ')[^1]} must be a number of the kind that its route takes, such as a whole number of iterations."
            ),
            BadHttpRequestException { InnerException: JsonException json } => (
                400,
                $"The body cannot be read at {json.Path}: {json.Message}"
            ),
            BadHttpRequestException bad => (bad.StatusCode, bad.Message),
            StorageException => (
                503,
                $"The database is not available: {error.Message.TrimEnd('.')}. Try again when it is."
            ),
            AskTimeoutException or NotJoinedException or OperationCanceledException => (
                503,
                "The coordinator is starting, moving, or waiting for its database. Try again shortly."
            ),
            _ => (500, $"{error.GetType().Name}: {error.Message}"),
        };
}
