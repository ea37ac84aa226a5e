using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;

namespace SdeCluster.Cli.Terminal;

internal static class ExitCode
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    public static int Of(Exception error) => error is InvalidInputException or RefusedException ? BadInput : Failure;
}

/// <summary>Results go to standard output and all else to standard error. Control characters from a user's file are never passed on.</summary>
internal static class Messages
{
    public static void Results(IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            Console.Out.WriteLine(Plain(line));
        }
    }

    /// <summary>A value as JSON, or in words.</summary>
    public static void Show<T>(T value, bool json, Func<T, IEnumerable<string>> describe) =>
        Results(json ? [Json.Write(value)] : describe(value));

    public static void Note(string text) => Console.Error.WriteLine(Plain(ToolWords.Anywhere.Put(text)));

    public static void Warning(string text) => Note($"Warning: {text}");

    /// <summary>A program that has words of its own for the settings, as the Python package has, asks for the message's parts.</summary>
    public static void Error(string text) =>
        Note(
            $"Error: {(Environment.GetEnvironmentVariable("SDE_ERROR_PARTS") == "1" ? Json.Write(Message.Parts(text)) : text)}"
        );

    public static string Plain(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));
}
