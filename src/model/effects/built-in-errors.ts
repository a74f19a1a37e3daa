import { error, type DeclaredError } from '../../standards/errors.js';
import { standards } from '../../standards/registry.js';
import type { ErrorDefinition } from './types.js';

const ENGINE_ERRORS = [
  error('request/malformed', 400, [
    'The request could not be read',
    '无法解析请求',
    'リクエストを読み取れませんでした',
  ]),
  error('route/not_found', 404, [
    'There is no such route',
    '该路由不存在',
    'そのルートは存在しません',
  ]),
  error('resource/not_found', 404, [
    'The resource was not found',
    '未找到该资源',
    'リソースが見つかりません',
  ]),
  error('route/method_not_allowed', 405, [
    'The route does not allow this method',
    '该路由不支持此请求方法',
    'このルートではそのメソッドを使用できません',
  ]),
  error('resource/conflict', 409, [
    'The request conflicts with what is stored',
    '请求与已保存的数据冲突',
    'リクエストが保存済みのデータと競合しています',
  ]),
  error('request/too_large', 413, [
    'The request body is too large',
    '请求体过大',
    'リクエストの本文が大きすぎます',
  ]),
  error('request/unsupported_media_type', 415, [
    'The request body has an unsupported media type',
    '不支持该请求体的媒体类型',
    'リクエスト本文のメディアタイプには対応していません',
  ]),
  error('internal/error', 500, [
    'Something went wrong on our side',
    '服务器内部出错',
    'サーバー側で問題が発生しました',
  ]),
  error('service/not_implemented', 501, [
    'This operation is not implemented yet',
    '此操作尚未实现',
    'この操作はまだ実装されていません',
  ]),
  error('service/unavailable', 503, [
    'The service is unavailable for now',
    '服务暂时不可用',
    'サービスは一時的に利用できません',
  ]),
];

/** Only for a service with resources. A variant of effects.yaml with this code takes its place. */
export const PRECONDITION_FAILED = definitionOf(
  error('resource/precondition_failed', 412, [
    'The resource has changed since it was read',
    '该资源在读取后已被修改',
    'リソースは取得後に変更されています',
  ]),
  'en',
);

/** The errors that every service has, whichever standards it enables. */
export const builtInErrors: readonly ErrorDefinition[] = [
  ...ENGINE_ERRORS,
  ...standards.flatMap(({ errors = [] }) => errors),
]
  .map((each) => definitionOf(each, 'en'))
  .sort((one, other) => one.status - other.status);

/** APIs differ in the status of these, and neither HTTP nor the service depends on it. */
const RESTATABLE = ['validation/failed', 'resource/conflict', 'auth/invalid_credentials'];
const OTHER_STATUSES = [400, 403, 404, 409, 422];

export function mayHaveStatus(code: string, status: number): boolean {
  return RESTATABLE.includes(code) && OTHER_STATUSES.includes(status);
}

export function definitionOf(declared: DeclaredError, language: string): ErrorDefinition {
  const { code, http_status: status, message } = declared;
  return {
    code,
    status,
    messages: typeof message === 'string' ? { [language]: message } : message,
  };
}
