using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading;

internal static class Refusals
{
    /// <summary>Runs a step, and starts any refusal with words that say what it is about. Its advice is made to suit any options.</summary>
    public static T Prefaced<T>(string preface, Func<T> step, ReadOptions? options = null)
    {
        try
        {
            return step();
        }
        catch (Exception caught) when (caught is InvalidInputException or OutOfMemoryException)
        {
            // A step that is within the limits may still need more than a small machine has.
            var error = caught as InvalidInputException ?? Sources.Decoding.TooLarge(caught);
            throw new InvalidInputException(
                preface + (options?.Advised(Message.Of(error)) ?? Message.Of(error)),
                error
            );
        }
    }
}
